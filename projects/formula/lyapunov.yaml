# The logistic map's Lyapunov exponent. Above 0 it is chaotic.
flamereel: 1
size: [960, 540]
keys:
  - fractal: {name: lyapunov}
    camera: {x: 3.1, y: -0.2, scale: 282}
    palette: ["#0b0410", "#7a0f2b", "#f2571b", "#ffd36b", "#fffbea"]
    quality: 40
