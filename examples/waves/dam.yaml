# Run it with:  pmcd-ot run dam.yaml --plugin pmcd_ot_waves.py
format: 1
name: Dam with waves
plugins: [waves]
consequence_class: B
water: {retention_level: 109}
waves: {height: {mean: 0.8}, wavelength: 15}
monoliths:
  - {section: [[0, 100], [8.5, 100], [2.5, 111], [0, 111]], width: 12, contact: blasted}
situations: [4.1]
