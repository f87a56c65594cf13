const suite = (await import(`./suites/${process.argv[2]}.js`));
process.stdout.write(JSON.stringify(await suite.default()));
export {};
