# docker compose -f docker/compose.yaml up
name: vts-sim

services:
  vts-sim:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: vts-sim
    # Compose would otherwise look for that name on Docker Hub first.
    pull_policy: build
    environment:
      # Without one, a password is made up and printed in the log.
      VTS_SIM_PASSWORD: ${VTS_SIM_PASSWORD:-}
    ports:
      # For an NSO on another host, take the address off the first of these.
      - 127.0.0.1:2022:2022
      - 127.0.0.1:8888:8888
    volumes:
      - state:/state
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]

volumes:
  state:
