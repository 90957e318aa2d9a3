import { expect, test } from "vitest";
import { parseAddress } from "../src/client/connect/address.js";
import { expectFailure } from "./support/assertions.js";

test.each([
  ["sc://spark.example", { host: "spark.example", port: 15002, tls: false }],
  ["sc://[::1]:1/;token=a%3Bb=", { host: "[::1]", port: 1, tls: false, token: "a;b=" }],
  ["sc://spark.example:443/;token=t", { tls: true }],
  ["sc://localhost/;use_ssl=true;user_id=u;x-team=q", { tls: true, userId: "u", headers: { "x-team": "q" } }],
])("%s", (url, expected) => expect(parseAddress(url)).toMatchObject(expected));

test.each(["spark://h/;token=SECRET", "sc://h:99999/;token=SECRET", "sc://h/;SECRET", "sc://h/;token=SECRET%0Ax:y"])(
  "%s is refused without showing the token",
  async (url) =>
    expect((await expectFailure(() => parseAddress(url), "INVALID_ARGUMENT")).message).not.toContain("SECRET"),
);
