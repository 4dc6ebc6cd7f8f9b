# The cube for the default sale event, io.cubeforest.schemas.Sale.
name: sales
dimensions:
  - name: time
    type: time
    field: sold_at
    levels: [year, month, day]
  - name: location
    levels: [country, city, store]
  - name: product
    levels: [category, sku]
measures:
  - {name: amount, scale: 2, aggregates: [sum, min, max]}
  - {name: quantity}
