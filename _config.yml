title: Lifecycle Finance
author: the Lifecycle Finance contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", lib, tests, exercises, docs, benchmarks, dist]

# The lifecycle extension runs the notebooks, several at a time, and caches their outputs.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - lifecycle.site.extension
  config:
    # false leaves worked solutions out of pages, downloads and the search index.
    lifecycle_solutions: true
    # A Pyodide 0.27.7 folder to host with the site. Empty means the official CDN.
    lifecycle_pyodide: ""

    language: en
    html_copy_source: false
    html_favicon: book/icon.svg
    nb_ipywidgets_js: {}
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    add_module_names: false
    toc_object_entries_show_parents: hide
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      use_download_button: false
      use_fullscreen_button: false
      search_bar_text: Search this book
