# The lab's network. Its rates are a ten-thousandth of an operator's: read 4 Mbps as 40 Gbps.
routing: igp
protect: links
survive: 1

network:
  defaults: { resources: { cpu: 8 } }
  nodes:
    - { id: west }
    - { id: east }
    - { id: north }
    - { id: south }
    - { id: customer, prefixes: [203.0.113.0/24] }
  links:
    - { from: west, to: north, metric: 10, bandwidth: 10 Mbps, load: 0.8 Mbps }
    - { from: west, to: south, metric: 10, bandwidth: 10 Mbps, load: 0.8 Mbps }
    - { from: east, to: north, metric: 10, bandwidth: 10 Mbps, load: 0.8 Mbps }
    - { from: east, to: south, metric: 10, bandwidth: 10 Mbps, load: 0.8 Mbps }
    - { from: north, to: customer, metric: 10, bandwidth: 3 Mbps, load: 0.8 Mbps }
    - { from: south, to: customer, metric: 10, bandwidth: 3 Mbps, load: 0.8 Mbps }

filters:
  - { id: nft, capacity: 2 Mbps, cost: 100, uses: { cpu: 4 } }

threats:
  - { id: flood, sources: [west, east], targets: [customer], rate: 4 Mbps }
