"""Running studies: the config, the plan that the Snakefile follows, and the job runner."""
