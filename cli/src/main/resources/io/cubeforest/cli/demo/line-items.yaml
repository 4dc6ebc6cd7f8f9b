# The line items of the TPC-H benchmark, each joined with its order's customer.
name: sales
keep_events: true
dimensions:
  - name: time
    type: time
    field: shipped_on
    levels: [year, month, day]
  - name: buyer
    levels: [region, nation, customer]
  - name: seller
    levels: [supplier]
measures:
  - {name: revenue, scale: 2, aggregates: [sum, min, max]}
  - {name: quantity}
forest: {auto: true}
