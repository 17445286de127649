# The libraries that jobs need, for `snakemake --software-deployment-method conda`.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - jinja2>=3.1
      - jsonschema>=4.18
      - latex2mathml>=3.77
      - matplotlib>=3.8.4
      - mpmath>=1.3
      - networkx>=3.2
      - numpy>=2.1
      - psutil>=5.9.4
      - python-flint>=0.9,<0.10
      - pyyaml>=6.0
      - sympy>=1.14,<1.15
