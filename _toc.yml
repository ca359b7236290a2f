format: jb-book
root: book/index
chapters:
  - file: book/01_foundations
