# The libraries that jobs need, for `snakemake --software-deployment-method conda`.
# They are those of pyproject.toml. The cap on Python is that of numba's wheels.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.15
  - pip
  - pip:
      - contourpy>=1.1
      - jinja2>=3.1
      - jsonschema>=4.18
      - latex2mathml>=3.77
      - markupsafe>=2.1.2
      - matplotlib>=3.8.4
      - mpmath>=1.3
      - networkx>=3.2
      - numba>=0.63; python_version < '3.15' and (sys_platform == 'linux' and (platform_machine == 'x86_64' or platform_machine == 'aarch64') or sys_platform == 'darwin' and platform_machine == 'arm64')
      - numpy>=2.1
      - psutil>=5.9.4
      - python-flint>=0.9,<0.10
      - pyyaml>=6.0
      - sympy>=1.14,<1.15
