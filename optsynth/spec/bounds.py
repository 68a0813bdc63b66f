"""How large an input may be. Each bound is far above real use, and keeps a refusal quick."""

YAML_BYTES = 1_000_000
TOUCHSTONE_BYTES = 100_000_000
TOUCHSTONE_LINE = 5_000_000  # characters
TOUCHSTONE_PORTS = 64
FOLDER_FILES = 2000
NESTING = 20
VALUES = 100_000  # of one YAML file, with its aliases written out
ELEMENTS = 1000
SUBCIRCUIT_DEPTH = 6
VARIABLES = 1000
GOALS = 200
PORTS = 9  # a measure names a port by one digit
EXPRESSION_TERMS = 5000  # with its named expressions written out
EXPRESSION_DEPTH = 100
POINTS = 100_001
SAMPLES = 10_000_000
FAULTS_LISTED = 20
