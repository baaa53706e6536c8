version: 2

seeds:
  - name: exiobase_accounts
    description: >
      The EXIOBASE extensions that enter an activity's mass balance. The scores are model-labelled
      after the five levels of PANORAMA D5.2, section 3.4.
  - name: exiobase_scores
    description: Model-labelled scores of EXIOBASE's product flows, after the same five levels.
  - name: element_accounts
    description: >
      The rows of EXIOBASE's extensions that limit what mines can supply of an
      element. A row that several elements share is an upper limit for each.
