import type { Table } from "./table.js";

export const PROCESSES: readonly Table[] = [
  {
    name: "child_process",
    whole: ["process.spawn", "critical", "Can run any program"],
    failsClosed: true,
    functions: [
      ["exec execSync", "process.spawn", "critical", "Runs a shell command"],
      [
        "spawn spawnSync execFile execFileSync ChildProcess",
        "process.spawn",
        "critical",
        "Runs a program",
      ],
      ["fork _forkChild", "process.spawn", "critical", "Starts another Node process"],
    ],
  },
  {
    name: "cluster",
    whole: ["process.spawn", "high", "Can start more Node processes"],
    failsClosed: true,
    functions: [
      ["fork", "process.spawn", "high", "Starts another Node process"],
      ["setupPrimary setupMaster", "process.spawn", "high", "Chooses what new processes run"],
    ],
    harmless: `isWorker isMaster isPrimary Worker worker workers settings SCHED_NONE SCHED_RR
      schedulingPolicy disconnect _events _eventsCount _maxListeners on once off emit addListener
      prependListener prependOnceListener removeListener removeAllListeners listeners rawListeners
      listenerCount eventNames setMaxListeners getMaxListeners`,
  },
  {
    name: "worker_threads",
    whole: ["process.thread", "high", "Can start threads"],
    failsClosed: true,
    functions: [["Worker", "process.thread", "high", "Runs code in a new thread"]],
    harmless: `isInternalThread isMainThread MessagePort MessageChannel markAsUncloneable
      markAsUntransferable isMarkedAsUntransferable moveMessagePortToContext receiveMessageOnPort
      resourceLimits postMessageToThread threadId threadName SHARE_ENV parentPort workerData
      BroadcastChannel setEnvironmentData getEnvironmentData locks`,
  },
  {
    name: "process",
    environment: "env",
    functions: [
      ["binding _linkedBinding", "native", "critical", "Reaches Node's internal native code"],
      ["dlopen", "native", "critical", "Loads a native addon"],
      ["execve", "process.spawn", "critical", "Replaces this process with a program"],
      ["kill _kill", "process", "medium", "Sends a signal to a process"],
      ["_debugProcess", "eval", "critical", "Opens a process to a debugger"],
      [
        "setuid seteuid setgid setegid setgroups initgroups",
        "process",
        "high",
        "Changes the user or group of this process",
      ],
      ["chdir", "process", "low", "Changes the working directory"],
      ["loadEnvFile", "env.write", "medium", "Sets environment variables from a file"],
    ],
    harmless: `version versions arch platform release _rawDebug moduleLoadList _events _eventsCount
      _maxListeners domain _exiting exitCode config uptime _getActiveRequests _getActiveHandles
      getActiveResourcesInfo reallyExit cpuUsage threadCpuUsage resourceUsage memoryUsage
      constrainedMemory availableMemory exit ref unref finalization hrtime openStdin getuid geteuid
      getgid getegid getgroups allowedNodeEnvironmentFlags features _fatalException assert
      setUncaughtExceptionCaptureCallback hasUncaughtExceptionCaptureCallback emitWarning nextTick
      _tickCallback sourceMapsEnabled setSourceMapsEnabled getBuiltinModule _debugEnd
      _startProfilerIdleNotifier _stopProfilerIdleNotifier stdout stdin stderr abort umask cwd title
      argv execArgv pid ppid execPath debugPort argv0 _preload_modules noProcessWarnings _eval`,
  },
  {
    name: "process.report",
    functions: [
      ["getReport", "env.read", "low", "Describes the process, with its environment variables"],
      ["writeReport", "fs.write", "medium", "Writes a report on the process"],
    ],
  },
  {
    name: "process.mainModule",
    functions: [["require", "unresolved", "high", "Loads a module as the main module would"]],
    aliases: { constructor: "module" },
  },
  {
    name: "os",
    functions: [
      ["homedir tmpdir", "env.read", "low", "Reads a directory's name from the environment"],
      ["hostname userInfo networkInterfaces", "env.read", "low", "Identifies the machine or user"],
      ["setPriority", "process", "low", "Changes the priority of a process"],
    ],
    harmless: `arch availableParallelism cpus endianness freemem getPriority loadavg platform
      release totalmem type uptime version machine constants EOL devNull`,
  },
  {
    name: "node:test",
    functions: [["run", "process.spawn", "high", "Runs test files in new processes"]],
    harmless: `expectFailure skip todo only after afterEach before beforeEach describe
      getTestContext it suite test mock snapshot assert`,
  },
];
