# From the top of the repository: docker build -f docker/Dockerfile -t vts-sim .
FROM node:24-slim AS build
WORKDIR /opt/build
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-slim
WORKDIR /opt/vts-sim
COPY --from=build /opt/build/node_modules node_modules
COPY --from=build /opt/build/dist dist
COPY package.json LICENSE ./
COPY yang yang
COPY fixtures fixtures
COPY docker/entrypoint.sh ./
RUN ln -s /opt/vts-sim/dist/cli/main.js /usr/local/bin/vts-sim && install -d -o 1000 -g 1000 -m 700 /state

# The user "node", by number so that Kubernetes can see that it is not root.
USER 1000:1000
WORKDIR /state
VOLUME /state
ENV VTS_SIM_STATE=/state/lab
EXPOSE 2022 8888
HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD vts-sim status > /dev/null
ENTRYPOINT ["/opt/vts-sim/entrypoint.sh"]
