<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" xmlns:ids="urn:vts-sim:yang:cisco-vts-identities">
  <devices xmlns="urn:vts-sim:yang:vts-devices">
    <authgroups><group><name>lab</name></group></authgroups>
    <device><name>leaf-1</name><address>192.0.2.1</address><authgroup>lab</authgroup><device-type><cli><ned-id>tailf-ned-cisco-nx-id:cisco-nx</ned-id></cli></device-type><state><admin-state>unlocked</admin-state></state><vts-device-meta-data xmlns="urn:vts-sim:yang:vts-service"><site-id>11111111-1111-4111-8111-111111111111</site-id></vts-device-meta-data></device>
    <device><name>leaf-2</name><address>192.0.2.2</address><authgroup>lab</authgroup><device-type><cli><ned-id>tailf-ned-cisco-nx-id:cisco-nx</ned-id></cli></device-type><state><admin-state>unlocked</admin-state></state><vts-device-meta-data xmlns="urn:vts-sim:yang:vts-service"><site-id>11111111-1111-4111-8111-111111111111</site-id></vts-device-meta-data></device>
  </devices>
  <vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site>
    <id>11111111-1111-4111-8111-111111111111</id>
    <name>east</name>
    <cisco-vts xmlns="urn:vts-sim:yang:cisco-vts">
      <tenants><tenant><name>shop</name><topologies><topology>
        <id>shop</id>
        <networks><network><id>22222222-2222-4222-8222-222222222222</id><name>web</name><status>ids:active</status><vts-allocated-vni>10000</vts-allocated-vni></network></networks>
        <subnetworks><subnetwork><id>33333333-3333-4333-8333-333333333333</id><network-id>22222222-2222-4222-8222-222222222222</network-id><name>web-v4</name><cidr>203.0.113.0/27</cidr><gateway-ip>203.0.113.1</gateway-ip><ip-version>4</ip-version></subnetwork></subnetworks>
      </topology></topologies></tenant></tenants>
      <redundancy-groups><redundancy-group><name>pair</name><type>ids:vpc-pair</type><devices><device><name>leaf-1</name></device><device><name>leaf-2</name></device></devices></redundancy-group></redundancy-groups>
    </cisco-vts>
    <resource-pools xmlns="urn:vts-sim:yang:resource-allocator"><vni-pool><name>vnipool</name><ranges><range><start>10000</start><end>19999</end></range></ranges></vni-pool></resource-pools>
  </site></sites></vts-service>
</config>
