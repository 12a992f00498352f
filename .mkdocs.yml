site_name: knitfea
site_dir: results/site
use_directory_urls: false
theme: readthedocs
hooks: [.ci/site_pages.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_source: false
            docstring_options: {warnings: false}
