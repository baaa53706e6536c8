models:
  - name: composition_rows
    description: The shipped tables in use and the user's rows, as stated. One row per input row.

  - name: selected_elements
    description: The elements of this build. One row per element.

  - name: composition_matches
    description: >
      Headings and ranges expanded in their own revision. One row per input row and six-digit code.

  - name: composition_by_revision
    description: >
      The narrowest rows of each code, averaged by score. One row per element, revision, code,
      country and year, for the shipped tables and for the user's.

  - name: composition_origins
    description: >
      What a working code is made of in each revision, by the trade of the data year nearest
      2011. One row per working code, revision and code in that revision.

  - name: composition_converted
    description: composition_by_revision in working codes.

  - name: hs_compositions
    description: >
      Element per gross weight of product. One row per element, working code, country and year;
      the last two are NULL in the general row. `low` and `high` are NULL where no source gives a
      range. The macro applicable_compositions picks the row for a country and year.
    data_tests:
      - unique_grain:
          name: hs_compositions_are_unique
          arguments:
            columns: [element, hs_code, country, year]
            nullable: [country, year]

  - name: composition_issues
    description: The user's rows that were averaged or could not be used. One row per finding.

  - name: content_errors
    description: >
      The independent errors behind each content. In a draw, a content's standard normal error is
      the sum of loading times the error of that name, and its squared loadings add up to 1.
      One row per element, source row and error.
