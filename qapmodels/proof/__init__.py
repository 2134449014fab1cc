"""Proof files: their checker, which imports nothing of ours, and their encoding."""

import warnings

# Under `python -m`, the package has imported the checker already. It keeps no state, so running it
# a second time is harmless.
warnings.filterwarnings("ignore", "'qapmodels.proof.checker' found in sys.modules", RuntimeWarning)
