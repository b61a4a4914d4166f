import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { defineConfig, type Plugin } from "vite";

const TARGET = "wasm32-unknown-unknown";

/** Builds ./bindings with cargo, and lets `wtgc.wasm?url` stand for the result. */
function library(): Plugin {
  let path = "";
  return {
    name: "wtgc",
    enforce: "pre",
    buildStart() {
      const build = ["build", "--locked", "--package", "wtgc-web", "--profile", "web", "--target", TARGET];
      execFileSync("cargo", build, { stdio: "inherit" });
      const metadata = execFileSync("cargo", ["metadata", "--no-deps", "--format-version", "1"], { encoding: "utf8" });
      const { target_directory } = JSON.parse(metadata) as { target_directory: string };
      path = resolve(target_directory, TARGET, "web", "wtgc_web.wasm");
    },
    resolveId: (id) => (id === "wtgc.wasm?url" ? `${path}?url` : null),
  };
}

export default defineConfig({
  // The page may be served from any folder.
  base: "./",
  plugins: [library()],
  build: { target: "es2023", cssTarget: ["chrome123", "firefox120", "safari17.5"], chunkSizeWarningLimit: 1500 },
  worker: { format: "es" },
});
