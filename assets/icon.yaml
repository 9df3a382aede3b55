# The program's icon: projects/nautilus.yaml, with a thicker and brighter arm so that it reads at 16 pixels.
# scripts/icon makes the icon files from it.
flamereel: 1
size: [512, 512]
frames: 1
keys:
  - name: Icon
    quality: 1000
    background: "#140a28"
    camera: {scale: 88, x: 0.5, y: 0.5}
    tone: {brightness: 16, gamma: 3}
    palette: ["#fff0b8", "#ffc233", "#ff6a1f", "#ff2e74", "#b04bff"]
    xforms:
      whorl: {weight: 16, color: 0, color_speed: 0.03, linear: 1, affine: {rotate: 14, scale: 0.965}}
      child: {weight: 1, color: 1, color_speed: 0.8, linear: 1, affine: {scale: 0.27, x: 2.2}}
