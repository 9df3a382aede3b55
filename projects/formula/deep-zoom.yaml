# A zoom into the Mandelbrot set by a hundred powers of ten, which ends on a copy of the set.
flamereel: 1
size: [640, 360]
keys:
  - name: Deep zoom
    fractal: {name: mandelbrot, relative: true, curve: 0.3}
    camera: {x: -0.7, scale: 140}
    quality: 4
    palette: ["#05081f", "#1c2f8f", "#1fa6c9", "#d9fff2", "#ffc46b"]
  - time: 2400
    camera:
      x: -0.1010963638456221610257854457386225654638054428262531831134832456277408376965072663273312804167065738880849470348
      y: 0.9562865108091415007710960577299774358098333365105307848617318633235398851321516903199016106278219001415202497561
      zoom: 1.8e101
tracks:
  fractal.iterations: [[0, 500], [1800, 2000], [2300, 4000], [2400, 30000]]
