"""What NSO does with a VTS, through ncclient. Arguments: port, folder for the modules, inject command."""

import json
import subprocess
import sys
from pathlib import Path

import paramiko
from lxml import etree
from ncclient import manager

port, folder, *inject = sys.argv[1:]
MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring"
SERVICE = "urn:vts-sim:yang:vts-service"
seen = {}


def remember(_host, fingerprint):
    seen["fingerprint"] = fingerprint
    return True


# The key is refused, so the password comes second, as it does for anyone with a key in ~/.ssh.
key = str(Path(folder) / "key")
paramiko.RSAKey.generate(2048).write_private_key_file(key)
device = manager.connect(
    host="127.0.0.1", port=int(port), username="admin", password="admin", key_filename=key,
    unknown_host_cb=remember, allow_agent=False, look_for_keys=False, timeout=120,
)


def transaction_id():
    selection = f"""<netconf-state xmlns="{MONITORING}"><datastores><datastore><name>running</name>
        <transaction-id xmlns="http://tail-f.com/yang/netconf-monitoring"/></datastore></datastores></netconf-state>"""
    return device.get(("subtree", selection)).data.findtext(".//{*}transaction-id")


def sync_from():
    selection = f'<filter><devices xmlns="urn:vts-sim:yang:vts-devices"/><vts-service xmlns="{SERVICE}"/></filter>'
    data = device.get_config("running", selection).data
    (Path(folder) / "config.xml").write_bytes(b"".join(etree.tostring(node) for node in data))
    return transaction_id(), sorted(name.text for name in data.iterfind(".//{*}site/{*}name"))


def commit(expected_id, description):
    """NSO's lock-reset-candidate mode. Gives the new id, or None if the device is out of sync."""
    device.discard_changes()
    with device.locked("running"), device.locked("candidate"):
        device.copy_config("running", "candidate")
        if transaction_id() != expected_id:
            return None
        site = f"<id>11111111-1111-4111-8111-111111111111</id><description>{description}</description>"
        config = f'<config><vts-service xmlns="{SERVICE}"><sites><site>{site}</site></sites></vts-service></config>'
        device.edit_config(config, target="candidate", test_option="test-then-set", error_option="rollback-on-error")
        device.validate("candidate")
        device.commit(confirmed=True)
        device.commit()
        return transaction_id()


schemas = device.get(("subtree", f'<netconf-state xmlns="{MONITORING}"><schemas/></netconf-state>')).data
for identifier in schemas.iterfind(".//{*}identifier"):
    (Path(folder) / f"{identifier.text}.yang").write_text(device.get_schema(identifier.text).data, "utf-8")

known_id, seen["sites before"] = sync_from()
known_id = commit(known_id, "first")
seen["commits in sync"] = known_id is not None
subprocess.run(inject, check=True, stdout=subprocess.DEVNULL)
seen["commits after the event"] = commit(known_id, "second") is not None
known_id, seen["sites after"] = sync_from()
seen["commits after sync-from"] = commit(known_id, "third") is not None
sync_from()
device.close_session()
print(json.dumps(seen))
