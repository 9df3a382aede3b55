# The two-spherical flame, with Scott Draves's coefficients, coloured by density.
flamereel: 1
size: [720, 720]
keys:
  - name: Cloud
    quality: 200
    camera: {scale: 360}
    coloring: traffic-light
    xforms:
      one: {color: 0, spherical: 1, affine: [0.562482, -0.539599, -0.42992, 0.397861, 0.501088, -0.112404]}
      two: {color: 1, spherical: 1, affine: [0.830039, 0.16248, 0.91022, -0.496174, 0.750468, 0.288389]}
