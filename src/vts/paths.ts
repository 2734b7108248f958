/** Relative to the root. */
export const SITE = 'vts-service/sites/site';
export const DEVICE = 'devices/device';

/** Relative to a device. */
export const SITE_ID = 'vts-device-meta-data/site-id';

/** Relative to a site. */
export const HOST = 'cisco-vts/hosts/host';
export const MAPPED_DEVICE = 'cisco-vts/devices/device';
export const CABLE_ROW = 'cisco-vts/uuid-servers/uuid-server';
export const DEVICE_GROUP = 'cisco-vts/device-groups/device-group';
export const INTERFACE_GROUP = 'cisco-vts/device-interface-groups/device-interface-group';
export const PAIR = 'cisco-vts/redundancy-groups/redundancy-group';
export const TENANT = 'cisco-vts/tenants/tenant';
export const TOPOLOGY = `${TENANT}/topologies/topology`;
export const TRUNK = 'cisco-vts/trunks/trunk';
export const VMM = 'cisco-vts/vmms/vmm';
export const VTF = 'cisco-vts/vtfs/vtf';
export const VNI_RANGE = 'resource-pools/vni-pool/ranges/range';

/** Relative to a topology. */
export const NETWORK = 'networks/network';
export const SUBNET = 'subnetworks/subnetwork';
export const PORT = 'ports/port';
export const ROUTER = 'routers/router';
export const ROUTER_INTERFACE = 'interfaces/interface';

/** `FIXED_IP` is relative to a port, and `HOST_CABLE` to a host. */
export const FIXED_IP = 'fixed-ips/fixed-ip';
export const HOST_CABLE = 'interfaces/interface';
export const SOUTHBOUND_LOCK = 'vts-service/global-settings/device-southbound-lock';
