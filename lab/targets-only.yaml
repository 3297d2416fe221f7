# The same network, planned with no care for its links or for a lost site.
network:
  defaults: { resources: { cpu: 8 } }
  nodes: network.yaml
  links: network.yaml
filters: network.yaml
threats: network.yaml
