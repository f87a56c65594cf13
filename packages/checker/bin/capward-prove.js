#!/usr/bin/env node
import "../dist/prove-cli.js";
