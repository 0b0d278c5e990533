format: 1
name: RP63
references: Public benchmark problem from otbenchmark, which gives Pf = 0.000379.
variables:
  x1: &same {distribution: normal, mean: 0, sd: 1}
  x2: *same
  x3: *same
  x4: *same
  x5: *same
  x6: *same
  x7: *same
  x8: *same
  x9: *same
  x10: *same
  x11: *same
  x12: *same
  x13: *same
  x14: *same
  x15: *same
  x16: *same
  x17: *same
  x18: *same
  x19: *same
  x20: *same
  x21: *same
  x22: *same
  x23: *same
  x24: *same
  x25: *same
  x26: *same
  x27: *same
  x28: *same
  x29: *same
  x30: *same
  x31: *same
  x32: *same
  x33: *same
  x34: *same
  x35: *same
  x36: *same
  x37: *same
  x38: *same
  x39: *same
  x40: *same
  x41: *same
  x42: *same
  x43: *same
  x44: *same
  x45: *same
  x46: *same
  x47: *same
  x48: *same
  x49: *same
  x50: *same
  x51: *same
  x52: *same
  x53: *same
  x54: *same
  x55: *same
  x56: *same
  x57: *same
  x58: *same
  x59: *same
  x60: *same
  x61: *same
  x62: *same
  x63: *same
  x64: *same
  x65: *same
  x66: *same
  x67: *same
  x68: *same
  x69: *same
  x70: *same
  x71: *same
  x72: *same
  x73: *same
  x74: *same
  x75: *same
  x76: *same
  x77: *same
  x78: *same
  x79: *same
  x80: *same
  x81: *same
  x82: *same
  x83: *same
  x84: *same
  x85: *same
  x86: *same
  x87: *same
  x88: *same
  x89: *same
  x90: *same
  x91: *same
  x92: *same
  x93: *same
  x94: *same
  x95: *same
  x96: *same
  x97: *same
  x98: *same
  x99: *same
  x100: *same
limit_states:
  g: >-
    0.1*(x2^2 + x3^2 + x4^2 + x5^2 + x6^2 + x7^2 + x8^2 + x9^2 + x10^2 + x11^2 + x12^2 + x13^2 + x14^2 +
    x15^2 + x16^2 + x17^2 + x18^2 + x19^2 + x20^2 + x21^2 + x22^2 + x23^2 + x24^2 + x25^2 + x26^2 +
    x27^2 + x28^2 + x29^2 + x30^2 + x31^2 + x32^2 + x33^2 + x34^2 + x35^2 + x36^2 + x37^2 + x38^2 +
    x39^2 + x40^2 + x41^2 + x42^2 + x43^2 + x44^2 + x45^2 + x46^2 + x47^2 + x48^2 + x49^2 + x50^2 +
    x51^2 + x52^2 + x53^2 + x54^2 + x55^2 + x56^2 + x57^2 + x58^2 + x59^2 + x60^2 + x61^2 + x62^2 +
    x63^2 + x64^2 + x65^2 + x66^2 + x67^2 + x68^2 + x69^2 + x70^2 + x71^2 + x72^2 + x73^2 + x74^2 +
    x75^2 + x76^2 + x77^2 + x78^2 + x79^2 + x80^2 + x81^2 + x82^2 + x83^2 + x84^2 + x85^2 + x86^2 +
    x87^2 + x88^2 + x89^2 + x90^2 + x91^2 + x92^2 + x93^2 + x94^2 + x95^2 + x96^2 + x97^2 + x98^2 +
    x99^2 + x100^2) - 4.5 - x1
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 3.3692}
