# The sites and filters of backbone.yaml, on faster links with IGP metrics and legitimate traffic. Costs are euros a day.
#
#   scrubplan plan examples/links.yaml                      stop the attacks, and keep every link clear
#   scrubplan plan examples/links.yaml --protect targets    let the links fill
version: 1

routing: igp     # attacks take the shortest paths, also with any one link or router down
protect: links

network:
  classes:
    core:     { resources: { cpu: 128, memory: 512, example.net/nic: 2 }, forwarding: 1.2 Tbps }
    regional: { resources: { cpu: 32, memory: 128 }, forwarding: 300 Gbps, costFactor: 1.2 }
    access:   { resources: { cpu: 8, memory: 32 }, forwarding: 60 Gbps, costFactor: 1.5 }
    optical:  { forwarding: 400 Gbps }
  defaults: { class: access, bandwidth: 40 Gbps, load: 40% }
  nodes: backbone.yaml

  # A metric is a tenth of the length in km, and three times that on the slow rings.
  links:
    # Trunks
    - { from: mad, to: zaz, metric: 28, bandwidth: 100 Gbps }
    - { from: zaz, to: ild, metric: 13, bandwidth: 100 Gbps }
    - { from: ild, to: bcn, metric: 13, bandwidth: 200 Gbps }
    - { from: bcn, to: tgn, metric: 8, bandwidth: 200 Gbps }
    - { from: tgn, to: vlc, metric: 23, bandwidth: 200 Gbps }
    - { from: vlc, to: abc, metric: 14, bandwidth: 200 Gbps }
    - { from: abc, to: mad, metric: 22, bandwidth: 200 Gbps }
    - { from: mad, to: cqm, metric: 16, bandwidth: 200 Gbps }
    - { from: cqm, to: odb, metric: 14, bandwidth: 100 Gbps }
    - { from: odb, to: svq, metric: 12, bandwidth: 100 Gbps }
    - { from: mad, to: vll, metric: 16, bandwidth: 200 Gbps }
    - { from: vll, to: rgs, metric: 12, bandwidth: 100 Gbps }
    - { from: rgs, to: bio, metric: 12, bandwidth: 100 Gbps }
    # North
    - { from: bio, to: eas, metric: 24 }
    - { from: eas, to: pna, metric: 18 }
    - { from: pna, to: zaz, metric: 42 }
    - { from: bio, to: sdr, metric: 24 }
    - { from: sdr, to: ovd, metric: 51 }
    - { from: ovd, to: lcg, metric: 66 }
    - { from: ovd, to: len, metric: 27 }
    - { from: lcg, to: vgo, metric: 39 }
    - { from: vgo, to: len, metric: 81 }
    - { from: len, to: vll, metric: 13, bandwidth: 100 Gbps }
    # East
    - { from: bcn, to: gro, metric: 27 }
    - { from: gro, to: ild, metric: 57 }
    - { from: bcn, to: pmi, metric: 63 }
    - { from: pmi, to: vlc, metric: 78 }
    - { from: vlc, to: alc, metric: 12, bandwidth: 100 Gbps }
    - { from: alc, to: mjv, metric: 7, bandwidth: 100 Gbps }
    - { from: mjv, to: abc, metric: 13, bandwidth: 100 Gbps }
    # South and west
    - { from: mjv, to: lei, metric: 51 }
    - { from: lei, to: grx, metric: 30 }
    - { from: grx, to: agp, metric: 27 }
    - { from: grx, to: odb, metric: 39 }
    - { from: agp, to: svq, metric: 15, bandwidth: 100 Gbps }
    - { from: agp, to: cad, metric: 48 }
    - { from: cad, to: svq, metric: 30 }
    - { from: svq, to: bjz, metric: 19, bandwidth: 100 Gbps }
    - { from: bjz, to: slm, metric: 78 }
    - { from: slm, to: vll, metric: 33 }

filters: backbone.yaml

attacks:
  - { id: dns-mad, source: mad, target: zaz, rate: 85 Gbps }
  - { id: ntp-bcn, source: bcn, target: zaz, rate: 60 Gbps }
  - { id: syn-bio, source: bio, target: zaz, rate: 30 Gbps }
  - { id: udp-vgo, source: vgo, target: zaz, rate: 20 Gbps }
  - { id: dns-bjz, source: bjz, target: odb, rate: 30 Gbps }
  - { id: ssdp-agp, source: agp, target: odb, rate: 45 Gbps }
  # A detector saw this one at the target, and cannot say which border it came by.
  - { id: gre, sources: [mad, bcn], target: odb, rate: 25 Gbps }
