models:
  - name: flows_labelled
    description: >
      mass_flows and element_flows with their names, for tools without joins. One row per flow and
      element, and one for the flow's total mass. Three sums count a tonne twice: over element_name
      (the elements are part of Total mass), over flow_type (what enters a product also leaves
      it), and over stage for production or use (cathode becomes wire, and wire becomes cable).
    columns:
      - name: country
        data_type: varchar
        description: Key of countries.
      - name: year
        data_type: integer
        description: Year of the production and trade statistics.
      - name: element
        data_type: varchar
        description: Chemical symbol; NULL for total mass.
      - name: flow_type
        data_type: varchar
        description: Direction, as in mass_flows. Choose one before you sum.
      - name: product_code
        data_type: varchar
        description: Key of products; NULL for extraction and outflow.
      - name: activity_code
        data_type: varchar
        description: Key of activities; NULL for import and export.
      - name: account
        data_type: varchar
        description: The kind of extraction or outflow, as in mass_flows.
      - name: tonnes
        data_type: double
        description: Mass of the element, or total mass. Never negative.
      - name: score
        data_type: double
        description: Reliability, from 1 (best) to 5. Average it weighted by tonnes.
      - name: country_name
        data_type: varchar
        description: From countries.
      - name: element_name
        data_type: varchar
        description: The element's name, or Total mass. Choose one before you sum.
      - name: product_name
        data_type: varchar
        description: From products.
      - name: exiobase_code
        data_type: varchar
        description: The EXIOBASE product that the product is part of.
      - name: hs_code
        data_type: varchar
        description: From products.
      - name: stage
        data_type: varchar
        description: From products. Choose one before you sum production or use.
      - name: end_use
        data_type: varchar
        description: From products.
      - name: activity_name
        data_type: varchar
        description: From activities.
      - name: activity_type
        data_type: varchar
        description: From activities.
      - name: from_name
        data_type: varchar
        description: Name of where the flow starts, for Sankey diagrams.
      - name: to_name
        data_type: varchar
        description: Name of where it ends.
