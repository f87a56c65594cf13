import { words } from "./table.js";

/** Modules that only compute, or use the standard streams. */
export const HARMLESS_MODULES: readonly string[] = words(`
  assert assert/strict async_hooks buffer console constants diagnostics_channel domain events
  path path/posix path/win32 perf_hooks punycode querystring readline readline/promises stream
  stream/consumers stream/promises stream/web string_decoder sys timers timers/promises tty url util
  util/types zlib _http_common _http_incoming _http_outgoing _stream_duplex _stream_passthrough
  _stream_readable _stream_transform _stream_wrap _stream_writable _tls_common
  node:sea node:test/reporters bun:test
`);
