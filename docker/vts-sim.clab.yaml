# containerlab deploy -t docker/vts-sim.clab.yaml
# An NSO on the management network reaches these as clab-vts-east and clab-vts-west, on port 2022.
# `docker logs clab-vts-east` shows the password that was made up.
name: vts
topology:
  defaults:
    kind: linux
  kinds:
    linux:
      image: vts-sim
  nodes:
    east:
      ports: [127.0.0.1:8888:8888]
    west:
      ports: [127.0.0.1:8889:8888]
      env:
        VTS_SIM_TRANSACTION_MODE: start-trans-running
        VTS_SIM_AUTO_CONFIG: 'true'
