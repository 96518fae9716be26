a: &n "1 1.5\n2 1.4"
DATA: [{type: tabulated n, data: *n}]
