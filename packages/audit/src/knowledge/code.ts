import type { Classification, Table } from "./table.js";

const EVALUATE: Classification = ["eval", "high", "Runs a string as code"];

export const CODE: readonly Table[] = [
  {
    name: "vm",
    whole: ["eval", "high", "Can run strings as code"],
    failsClosed: true,
    functions: [
      [
        `Script createScript runInContext runInNewContext runInThisContext compileFunction Module
        SourceTextModule`,
        ...EVALUATE,
      ],
    ],
    harmless: "createContext isContext measureMemory constants SyntheticModule",
  },
  {
    name: "inspector",
    whole: ["eval", "high", "Can control this process through the debugger"],
    failsClosed: true,
    functions: [
      ["Session", "eval", "high", "Controls this process through the debugger"],
      ["open", "eval", "critical", "Opens a port through which a debugger can run code"],
    ],
    harmless: "close url waitForDebugger console Network NetworkResources DOMStorage",
  },
  {
    name: "repl",
    whole: ["eval", "high", "Can run its input as code"],
    failsClosed: true,
    functions: [["start REPLServer", "eval", "high", "Runs its input as code"]],
    harmless: `writer REPL_MODE_SLOPPY REPL_MODE_STRICT Recoverable isValidSyntax builtinModules
      _builtinLibs`,
  },
  {
    name: "module",
    functions: [
      ["register registerHooks", "eval", "high", "Changes the code that imports load"],
      [
        "_load runMain _preloadModules",
        "unresolved",
        "medium",
        "Loads a module by an internal route",
      ],
      [
        "_findPath _resolveFilename _stat _readPackage findPackageJSON",
        "fs.read",
        "low",
        "Looks for a module on disk",
      ],
      ["enableCompileCache flushCompileCache", "fs.write", "low", "Writes compiled code to disk"],
    ],
    aliases: { Module: "module" },
    harmless: `_cache _pathCache globalPaths wrap wrapper _debug isBuiltin _nodeModulePaths
      _resolveLookupPaths createRequire _initPaths syncBuiltinESMExports builtinModules constants
      getCompileCacheDir stripTypeScriptTypes findSourceMap SourceMap getSourceMapsSupport
      setSourceMapsSupport`,
  },
  {
    name: "module.prototype",
    functions: [
      ["_compile", ...EVALUATE],
      ["require load", "unresolved", "medium", "Loads a module by an internal route"],
    ],
  },
  {
    name: "module._extensions",
    whole: ["eval", "medium", "Loads files as code, or changes how they load"],
    failsClosed: true,
  },
  {
    name: "v8",
    functions: [
      ["setFlagsFromString", "native", "high", "Changes how the engine runs code"],
      [
        "writeHeapSnapshot setHeapSnapshotNearHeapLimit",
        "fs.write",
        "high",
        "Writes this process's memory to a file",
      ],
      ["takeCoverage", "fs.write", "low", "Writes coverage data"],
      ["getHeapSnapshot queryObjects", "native", "high", "Reads this process's memory"],
    ],
    harmless: `cachedDataVersionTag getHeapStatistics getHeapSpaceStatistics getHeapCodeStatistics
      getCppHeapStatistics Serializer Deserializer DefaultSerializer DefaultDeserializer deserialize
      stopCoverage serialize promiseHooks startupSnapshot GCProfiler isStringOneByteRepresentation
      startCpuProfile`,
  },
  {
    name: "crypto",
    functions: [["setEngine", "native", "critical", "Loads a native OpenSSL engine"]],
    harmless: `Certificate Cipher Cipheriv Decipher Decipheriv DiffieHellman DiffieHellmanGroup
      ECDH Hash Hmac KeyObject Sign Verify X509Certificate argon2 argon2Sync checkPrime
      checkPrimeSync constants createCipheriv createDecipheriv createDiffieHellman
      createDiffieHellmanGroup createECDH createHash createHmac createMac createPrivateKey
      createPublicKey createSecretKey createSign createVerify decapsulate diffieHellman
      encapsulate generateKey generateKeyPair generateKeyPairSync generateKeySync
      generatePrime generatePrimeSync getCipherInfo getCiphers getCurves getDiffieHellman
      getFips getHashes getMacs getRandomValues hash hkdf hkdfSync parsePKCS12 pbkdf2
      pbkdf2Sync privateDecrypt privateEncrypt publicDecrypt publicEncrypt randomBytes
      randomFill randomFillSync randomInt randomUUID randomUUIDv7 scrypt scryptSync
      secureHeapUsed setFips sign subtle timingSafeEqual verify webcrypto`,
  },
  {
    name: "wasi",
    whole: ["native", "high", "Can give WebAssembly access to the system"],
    failsClosed: true,
    functions: [["WASI", "native", "high", "Gives WebAssembly access to the system"]],
  },
];
