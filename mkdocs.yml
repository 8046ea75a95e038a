site_name: dfjsp
site_description: Exact solver for the distributed flexible job shop problem with five objectives
use_directory_urls: false
exclude_docs: extensions/

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

nav:
  - Start: index.md
  - Use:
      - Solving: solving.md
      - Certificates: certificates.md
      - Validating a heuristic: validate.md
      - Bringing a heuristic: heuristics.md
      - Why a schedule is off: explain.md
      - A worked example: case-study.md
      - Due dates and deadlines: due-dates.md
      - Your own constraints: constraints.md
      - Pareto fronts: pareto.md
      - Pictures and reports: pictures.md
  - Look up:
      - Instances and file formats: formats.md
      - Instances as tables: tables.md
      - Schedules: schedules.md
      - The format of a certificate: certificate-format.md
      - Python API: api.md
      - Measurements: benchmark.md
  - How it works:
      - Methods and solvers: solvers.md
      - The MILP model: model.md
      - The Lagrangian method: lagrangian.md
      - The makespan: makespan.md
      - Architecture: architecture.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.superfences
  - toc: {permalink: true}

extra_javascript:
  - https://cdnjs.cloudflare.com/ajax/libs/mathjax/3.2.2/es5/tex-mml-chtml.min.js

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [package]
          options:
            extensions: [docs/extensions/sections.py]
            docstring_options: {warn_missing_types: false}
            heading_level: 3
            separate_signature: true
            show_root_heading: true
            show_source: false
