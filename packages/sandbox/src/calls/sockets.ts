import { ALLOW, ASK, ifHas, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
  AF_INET,
  AF_INET6,
  AF_NETLINK,
  AF_UNIX,
  EACCES,
  EOPNOTSUPP,
  EPERM,
  IP_LOCAL_PORT_RANGE,
  IPPROTO_IP,
  MSG_FASTOPEN,
  NETLINK_ROUTE,
  SOCK_SEQPACKET,
  SOCK_STREAM,
} from "../kernel/constants.js";
import { networkHandlers } from "../net/network.js";
import { filtered, served, type CallRow } from "./row.js";

const SOCK_TYPE_MASK = 0xf;

// A datagram socket can send to any address, which a filter cannot see.
const UNIX_SOCKET: Code = [
  ...ifIs(1, SOCK_STREAM, ALLOW, SOCK_TYPE_MASK),
  ...ifIs(1, SOCK_SEQPACKET, ALLOW, SOCK_TYPE_MASK),
  ...refuse(EACCES),
];
const TCP_SOCKET: Code = [...ifIs(1, SOCK_STREAM, ASK, SOCK_TYPE_MASK), ...refuse(EACCES)];
const ANY_SOCKET: Code = [
  ...ifIs(0, AF_UNIX, UNIX_SOCKET),
  ...ifIs(0, AF_INET, TCP_SOCKET),
  ...ifIs(0, AF_INET6, TCP_SOCKET),
  // The routing protocol lists network interfaces.
  ...ifIs(0, AF_NETLINK, ifIs(2, NETLINK_ROUTE, ALLOW)),
  ...refuse(EACCES),
];
/** The range of ports is the port guard's. */
const SOCKET_OPTION: Code = [
  ...ifIs(1, IPPROTO_IP, ifIs(2, IP_LOCAL_PORT_RANGE, refuse(EPERM))),
  ...ALLOW,
];
/** Fast Open connects without `connect`. */
const send = (flags: number): Code => [...ifHas(flags, MSG_FASTOPEN, refuse(EOPNOTSUPP)), ...ALLOW];

export function socketRows(signal: AbortSignal): CallRow[] {
  const network = networkHandlers(signal);
  return [
    served(ANY_SOCKET, network, "socket"),
    filtered([...ifIs(0, AF_UNIX, UNIX_SOCKET), ...refuse(EACCES)], "socketpair"),
    served(ASK, network, "connect", "bind", "listen"),
    filtered(SOCKET_OPTION, "setsockopt"),
    filtered(send(3), "sendto", "sendmmsg"),
    filtered(send(2), "sendmsg"),
  ].flat();
}
