models:
  - name: footprint_totals
    description: >
      The four accounts of every region in an input-output table, whichever countries were chosen.
      Direct stressors of final demand count in production and consumption. One row per region,
      year, stressor and account. A sum over accounts, or over stressors with their sums, counts
      twice.
    data_tests:
      - unique_grain:
          name: footprint_totals_grain
          description: A stressor's name stands for two things in one year.
          arguments:
            columns: [region, year, stressor, account]
    columns:
      - name: region
        data_type: varchar
        description: >
          ISO 3166 alpha-3 code of the country, or the code or name of a region that is not one.
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: stressor
        data_type: varchar
        description: What is extracted, used or emitted. See footprint_stressors.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: account
        data_type: varchar
        description: >
          production (arises in the region), consumption (arises anywhere for the region's final
          demand), imports (the part of consumption that arises abroad) or exports (the part of
          production that serves final demand abroad).
      - name: amount
        data_type: double
        description: >
          The amount, in the unit. Stock changes and credits for by-products can make it negative.
      - name: source
        data_type: varchar
        description: >
          The table behind the row: hybrid (exiobase/), mrio (mrio/, with any national accounts
          inserted) or linked (national tables alone).
      - name: is_sum
        data_type: boolean
        description: Whether the stressor is a sum of others that are also listed.

  - name: footprints
    description: >
      The accounts of the chosen countries by product: consumption and imports by the final product
      bought, production and exports by the product whose making causes the stressor. One row per
      region, year, stressor, account, part and product; zeros are left out. The rows sum to
      footprint_totals.
    columns:
      - name: region
        data_type: varchar
        description: >
          ISO 3166 alpha-3 code of the country, or the code or name of a region that is not one.
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: stressor
        data_type: varchar
        description: What is extracted, used or emitted. See footprint_stressors.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: account
        data_type: varchar
        description: >
          production (arises in the region), consumption (arises anywhere for the region's final
          demand), imports (the part of consumption that arises abroad) or exports (the part of
          production that serves final demand abroad).
      - name: part
        data_type: varchar
        description: >
          product; direct (households' and other final users' own stressors); without_output (of a
          sector that has no output); unallocated (embodied in output that no final demand takes);
          or not_split (imports of a large table, where many countries were chosen).
      - name: product_code
        data_type: varchar
        description: >
          The product or sector, in the table's classification; for an inserted country in its own.
          NULL where the part has none.
      - name: product_name
        data_type: varchar
        description: Its name. Where the table gives only one label, the same as the code.
      - name: amount
        data_type: double
        description: >
          The amount, in the unit. Stock changes and credits for by-products can make it negative.
      - name: source
        data_type: varchar
        description: >
          The table behind the row: hybrid (exiobase/), mrio (mrio/, with any national accounts
          inserted) or linked (national tables alone).

  - name: footprint_origins
    description: >
      Where the consumption account of each chosen country arises. One row per region, year,
      stressor and origin; zeros are left out. The rows sum to the consumption account, and those of
      other origins to the imports account.
    columns:
      - name: region
        data_type: varchar
        description: >
          ISO 3166 alpha-3 code of the country, or the code or name of a region that is not one.
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: stressor
        data_type: varchar
        description: What is extracted, used or emitted. See footprint_stressors.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: origin
        data_type: varchar
        description: The region where the stressor is extracted or emitted.
      - name: amount
        data_type: double
        description: >
          The amount, in the unit. Stock changes and credits for by-products can make it negative.
      - name: source
        data_type: varchar
        description: >
          The table behind the row: hybrid (exiobase/), mrio (mrio/, with any national accounts
          inserted) or linked (national tables alone).

  - name: footprint_stressors
    description: >
      The stressors of the footprint tables, and how their sums are made. One row per year and
      stressor.
    columns:
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: stressor
        data_type: varchar
        description: >
          Its name in the table, with the compartment or the kind of extension where that tells two
          apart.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: source
        data_type: varchar
        description: >
          The table behind the row: hybrid (exiobase/), mrio (mrio/, with any national accounts
          inserted) or linked (national tables alone).
      - name: extension
        data_type: varchar
        description: The sheet or folder that it comes from, or sum.
      - name: element
        data_type: varchar
        description: Symbol of the metal, for the ore of one metal.
      - name: is_sum
        data_type: boolean
        description: Whether the stressor is a sum of others that are also listed.
      - name: summed_in
        data_type: varchar
        description: The sum that it is part of, if any.
      - name: factor
        data_type: double
        description: >
          What it is multiplied by in that sum: tonnes per unit, times the warming potential for a
          gas.

  - name: snac_footprints
    description: >
      The accounts before and after a country's own accounts were inserted. One row per region,
      year, stressor and account.
    columns:
      - name: region
        data_type: varchar
        description: >
          ISO 3166 alpha-3 code of the country, or the code or name of a region that is not one.
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: stressor
        data_type: varchar
        description: What is extracted, used or emitted. See footprint_stressors.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: account
        data_type: varchar
        description: >
          production (arises in the region), consumption (arises anywhere for the region's final
          demand), imports (the part of consumption that arises abroad) or exports (the part of
          production that serves final demand abroad).
      - name: amount_before
        data_type: double
        description: From the table in mrio/ as published.
      - name: amount_after
        data_type: double
        description: With the national accounts inserted and the rest of the world rebalanced.
      - name: change
        data_type: double
        description: After less before.
      - name: inserted_country
        data_type: varchar
        description: The country whose accounts were inserted.

  - name: snac_changes
    description: >
      What inserting a country's own accounts moved. One row per country, year, measure, stressor,
      region and product. Each measure is a view of its own: do not sum over measures.
    columns:
      - name: country
        data_type: varchar
        description: The country whose accounts were inserted.
      - name: year
        data_type: integer
        description: Year of the input-output table, which need not be a year of the statistics.
      - name: measure
        data_type: varchar
        description: >
          footprint_by_origin or footprint_by_product (the country's consumption account), gdp, output, imports or exports (the country's, by partner).
      - name: stressor
        data_type: varchar
        description: The stressor of a footprint. NULL for measures in money.
      - name: region
        data_type: varchar
        description: The origin, the partner, or the region whose GDP or output it is.
      - name: product_code
        data_type: varchar
        description: >
          The product. The country's own, and those of its footprint, are in the national classification.
          In footprint_by_product, NULL holds the direct stressors and all else without a product.
      - name: unit
        data_type: varchar
        description: >
          Unit of the amounts. For ores it says whether they are metal content or gross ore.
      - name: amount_before
        data_type: double
        description: From the table in mrio/ as published.
      - name: amount_after
        data_type: double
        description: With the national accounts inserted and the rest of the world rebalanced.
      - name: change
        data_type: double
        description: After less before.
      - name: rank
        data_type: integer
        description: 1 for the largest change, up or down, within the measure and stressor.
