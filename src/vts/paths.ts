/** Relative to the root. */
export const SITE = 'vts-service/sites/site';
export const DEVICE = 'devices/device';
export const SOUTHBOUND_LOCK = 'vts-service/global-settings/device-southbound-lock';
export const OUT_OF_SYNC_BEHAVIOUR = 'devices/global-settings/out-of-sync-commit-behaviour';

/** Relative to a device. */
export const ADMIN_STATE = 'state/admin-state';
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
export const XRVR_GROUP = 'cisco-vts/xrvr-groups/xrvr-group';
export const TEMPLATE = 'cisco-vts/templates/template';
export const TEMPLATE_GROUP = 'cisco-vts/template-device-groups/template-device-group';
export const DEVICE_OBJECT = 'cisco-vts/device-objects/device-object';
export const PORT_EXTENSION = 'cisco-vts/port-extensions/port-extension';
export const ROUTE_REFLECTOR = 'cisco-vts/route-reflectors/global-route-reflector/name';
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

/** Relative to a tenant, a network or a router. */
export const TEMPLATE_NAME = 'template-maps/template-map/template-name';
