# The image of the agent and the service. None is published. From the root of a clone:
#
#   npm pack --pack-destination deploy
#   docker build --tag REGISTRY/scrubplan:VERSION deploy
FROM node:20-bookworm-slim

# The gobgpd package has the gobgp command, which the flowspec driver runs.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends curl gobgpd nftables \
  && rm -rf /var/lib/apt/lists/*

COPY scrubplan-*.tgz /tmp/
RUN npm install --global /tmp/scrubplan-*.tgz && npm cache clean --force

USER node
ENTRYPOINT ["scrubplan"]
