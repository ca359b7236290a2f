import sys

from osp_teach.cli import main

if __name__ == "__main__":
    sys.exit(main())
