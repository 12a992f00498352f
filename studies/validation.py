"""The published measurements beside what is computed for them: the tables of docs/validation.md.

This takes a few minutes. `knitfea validate` prints the same.
"""

import fea

if __name__ == "__main__":
    print(fea.study.validate())
