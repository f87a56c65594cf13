import type { Classification, Table } from "./table.js";

const ANY: Classification = ["net", "high", "Can open connections and listen for them"];
const CONNECT: Classification = ["net.connect", "high", "Opens a network connection"];
const REQUEST: Classification = ["net.connect", "high", "Sends an HTTP request"];
const LISTEN: Classification = ["net.listen", "high", "Creates a server"];
const AGENT: Classification = ["net.connect", "low", "Opens connections for HTTP requests"];

const WEB: NonNullable<Table["functions"]> = [
  ["request get", ...REQUEST],
  ["Agent", ...AGENT],
  ["createServer Server", ...LISTEN],
];

const DNS: Omit<Table, "name"> = {
  whole: ["net.connect", "medium", "Can send DNS queries"],
  failsClosed: true,
  functions: [
    [
      `lookup lookupService Resolver resolve resolve4 resolve6 resolveAny resolveCaa resolveCname
      resolveMx resolveNaptr resolveNs resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse`,
      "net.connect",
      "medium",
      "Sends a DNS query",
    ],
    ["setServers", "net.connect", "high", "Changes where DNS queries go"],
  ],
  harmless: `getServers getDefaultResultOrder setDefaultResultOrder ADDRCONFIG ALL V4MAPPED NODATA
    FORMERR SERVFAIL NOTFOUND NOTIMP REFUSED BADQUERY BADNAME BADFAMILY BADRESP CONNREFUSED TIMEOUT
    EOF FILE NOMEM DESTRUCTION BADSTR BADFLAGS NONAME BADHINTS NOTINITIALIZED LOADIPHLPAPI
    ADDRGETNETWORKPARAMS CANCELLED`,
};

export const NETWORK: readonly Table[] = [
  {
    name: "net",
    whole: ANY,
    failsClosed: true,
    functions: [
      ["connect createConnection Socket", ...CONNECT],
      ["createServer Server _createServerHandle", ...LISTEN],
      ["BoundSocket _TransferredBoundSocket", "net", "high", "Binds a socket to an address"],
    ],
    aliases: { Stream: "net.Socket" },
    harmless: `isIP isIPv4 isIPv6 BlockList SocketAddress _normalizeArgs _setSimultaneousAccepts
      getDefaultAutoSelectFamily setDefaultAutoSelectFamily
      getDefaultAutoSelectFamilyAttemptTimeout setDefaultAutoSelectFamilyAttemptTimeout`,
  },
  {
    name: "tls",
    whole: ANY,
    failsClosed: true,
    functions: [
      ["connect TLSSocket createSecurePair", ...CONNECT],
      ["createServer Server", ...LISTEN],
      ["setDefaultCACertificates", "net.connect", "high", "Changes which servers are trusted"],
    ],
    harmless: `CLIENT_RENEG_LIMIT CLIENT_RENEG_WINDOW DEFAULT_CIPHERS DEFAULT_ECDH_CURVE
      DEFAULT_MIN_VERSION DEFAULT_MAX_VERSION getCiphers getCertificateCompressionAlgorithms
      rootCertificates getCACertificates convertALPNProtocols checkServerIdentity
      createSecureContext SecureContext`,
  },
  {
    name: "http",
    whole: ANY,
    failsClosed: true,
    functions: [
      ...WEB,
      ["ClientRequest", ...REQUEST],
      ["_connectionListener", "net.listen", "medium", "Serves HTTP on a connection"],
      ["setGlobalProxyFromEnv", "net.connect", "high", "Changes where HTTP requests go"],
    ],
    aliases: { WebSocket: "globalThis.WebSocket" },
    harmless: `METHODS STATUS_CODES IncomingMessage OutgoingMessage ServerResponse maxHeaderSize
      isValidHeaderName isValidHeaderValue validateHeaderName validateHeaderValue
      setMaxIdleHTTPParsers CloseEvent MessageEvent`,
  },
  { name: "https", whole: ANY, failsClosed: true, functions: WEB },
  ...["http.globalAgent", "https.globalAgent"].map((name): Table => ({
    name,
    whole: AGENT,
    functions: [["createConnection createSocket addRequest", ...CONNECT]],
  })),
  {
    name: "http2",
    whole: ANY,
    failsClosed: true,
    functions: [
      ["connect", ...CONNECT],
      ["createServer createSecureServer performServerHandshake", ...LISTEN],
    ],
    harmless: `constants getDefaultSettings getPackedSettings getUnpackedSettings sensitiveHeaders
      Http2ServerRequest Http2ServerResponse`,
  },
  {
    name: "dgram",
    whole: ANY,
    failsClosed: true,
    functions: [["createSocket Socket _createSocketHandle", "net", "high", "Opens a UDP socket"]],
  },
  { name: "dns", ...DNS },
  { name: "dns.promises", ...DNS },
  {
    name: "_http_agent",
    whole: AGENT,
    failsClosed: true,
    aliases: { Agent: "http.Agent", globalAgent: "http.globalAgent" },
    harmless: "hasPendingRead",
  },
  {
    name: "_http_client",
    whole: REQUEST,
    failsClosed: true,
    aliases: { ClientRequest: "http.ClientRequest" },
  },
  {
    name: "_http_server",
    whole: LISTEN,
    failsClosed: true,
    aliases: { Server: "http.Server", _connectionListener: "http._connectionListener" },
    harmless: `STATUS_CODES ServerResponse setupConnectionsTracking storeHTTPOptions
      kServerResponse httpServerPreClose kConnectionsCheckingInterval`,
  },
];
