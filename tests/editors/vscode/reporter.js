// A reporter for node:test that closes as the project's other test scripts do.

import { inspect } from "node:util";

export default async function* report(events) {
  let passed = 0;
  let failed = 0;
  for await (const { type, data } of events) {
    if (type === "test:pass" && data.skip) {
      yield `---- ${data.name} (not reached)\n`;
    } else if (type === "test:pass") {
      passed += 1;
      yield `ok   ${data.name} (${Math.round(data.details.duration_ms / 1000)}s)\n`;
    } else if (type === "test:fail") {
      failed += 1;
      const error = data.details.error.cause ?? data.details.error;
      yield `FAIL ${data.name}\n${error.stack ?? inspect(error)}\n`;
    } else if (type === "test:stdout" || type === "test:stderr") {
      yield data.message;
    }
  }
  yield `${passed} passed, ${failed} failed\n`;
}
