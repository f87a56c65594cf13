import { ALLOW, ASK, ifHas, ifIs, refuse, type Code } from "../kernel/bpf.js";
import {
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
import type { KernelFeatures } from "../kernel/features.js";
import { networkHandlers } from "../net/network.js";
import { SOCK_TYPE_MASK } from "../net/refused-socket.js";
import { filtered, served, type CallRow } from "./row.js";

// A datagram socket can send to any address, which a filter cannot see.
const UNIX_STREAM: Code = [
  ...ifIs(1, SOCK_STREAM, ALLOW, SOCK_TYPE_MASK),
  ...ifIs(1, SOCK_SEQPACKET, ALLOW, SOCK_TYPE_MASK),
];
const ANY_SOCKET: Code = [
  ...ifIs(0, AF_UNIX, [...UNIX_STREAM, ...ASK]),
  // The routing protocol lists network interfaces.
  ...ifIs(0, AF_NETLINK, ifIs(2, NETLINK_ROUTE, ALLOW)),
  // The owner makes a TCP socket, and refuses any other.
  ...ASK,
];
/** The range of ports is the port guard's. */
const SOCKET_OPTION: Code = [
  ...ifIs(1, IPPROTO_IP, ifIs(2, IP_LOCAL_PORT_RANGE, refuse(EPERM))),
  ...ALLOW,
];
/** Fast Open connects without `connect`. */
const send = (flags: number): Code => [...ifHas(flags, MSG_FASTOPEN, refuse(EOPNOTSUPP)), ...ALLOW];

export function socketRows(
  servesWrites: boolean,
  signal: AbortSignal,
  features: KernelFeatures,
): CallRow[] {
  const network = networkHandlers(servesWrites, signal, features);
  return [
    served(ANY_SOCKET, network, "socket"),
    filtered([...ifIs(0, AF_UNIX, UNIX_STREAM), ...refuse(EACCES)], "socketpair"),
    served(ASK, network, "connect", "bind", "listen"),
    // A Unix socket that the owner has bound has an address that the child did not write.
    served(servesWrites || !features.judgesTcp ? ASK : ALLOW, network, "getsockname"),
    filtered(SOCKET_OPTION, "setsockopt"),
    filtered(send(3), "sendto", "sendmmsg"),
    filtered(send(2), "sendmsg"),
  ].flat();
}
