version: 2

seeds:
  - name: uncertainties
    description: >
      Model-labelled relative standard deviation for each source and score. They give the weights
      of the conserving method and the spread of Monte Carlo draws.
    config:
      column_types: {score: double, relative_sd: double}
  - name: method_parameters
    description: >
      Assumptions of the conserving method and of the draws. One row per name. The year is that in
      which a figure was set; it serves all years.
    config:
      column_types: {value: double}
  - name: process_loss_shares
    description: >
      The share of a purchase that is lost in working it. One row per kind of industry and stage
      that it can work.
    config:
      column_types: {loss_share: double}
  - name: default_makers
    description: >
      Makers of a product group besides the industry of the same code, which has the rest, with
      their shares in refined metal and in later stages. One row per activity.
    config:
      column_types: {refined_share: double, later_share: double}
  - name: held_total_rules
    description: >
      The measures of the cycle that make up each total of the detail, and how closely the total is
      held. One row per total and measure.
    config:
      column_types: {sign: integer, relative_sd: double}
