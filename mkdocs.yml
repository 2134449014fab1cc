site_name: qapmodels
site_description: Exact Quadratic Assignment solvers on models that you can read, export and check

theme:
  name: material
  font: false # Material's own fonts come from the network
  icon:
    logo: material/grid
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - search.highlight

extra:
  generator: false
  polyfills:
    - assets/instead-of-iframe-worker.js # docs/hooks/search.py writes it
extra_css:
  - assets/manual.css

exclude_docs: |
  /hooks/
  *.py
  __pycache__/
not_in_nav: /repository/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/hooks/repository.py
  - docs/hooks/reference.py
  - docs/hooks/samples.py
  - docs/hooks/formulas.py
  - docs/hooks/graphs.py
  - docs/hooks/search.py

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - admonition
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: formula
          format: !!python/name:pymdownx.superfences.fence_div_format
  - toc:
      permalink: true
      toc_depth: 3

nav:
  - Home: index.md
  - Learn:
      - Tutorial: tutorial.md
      - The lesson: lesson.md
      - A sample lesson: samples/lesson.html
      - The report's example: repository/examples/report_example.ipynb.md
      - Three formulations: repository/examples/three_formulations.ipynb.md
  - Guides:
      - Choose a method: choosing.md
      - Work in Python: python.md
      - State a problem:
          - Plan a layout: layouts.md
          - Read spreadsheets: tables.md
          - Read and write files: files.md
          - Use QAPLIB: qaplib.md
          - Solve tours and rankings: special-cases.md
      - Work with models:
          - Build and export models: models.md
          - Bring your own model: own-models.md
      - Check and compare:
          - Validate bounds and models: validation.md
          - Compare methods: comparison.md
          - A sample comparison: samples/comparison.html
          - Write and check proofs: proofs.md
      - Solve large problems:
          - Manage long runs: long-runs.md
          - Compile the kernels: compilation.md
  - Methods:
      - Overview: methods.md
      - bounds.md
      - formulations.md
      - search.md
      - auto.md
      - optimality.md
      - benchmarks.md
  - Reference:
      - command-line.md
      - Help of each command: reference/commands.md
      - Functions: reference/functions.md
      - Classes: reference/classes.md
      - Plots: reference/plots.md
      - proof-format.md
  - Develop:
      - Contributing: repository/CONTRIBUTING.md
      - architecture.md
