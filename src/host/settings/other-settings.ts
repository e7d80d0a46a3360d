/** Nix's settings that nixplore has no use for, by which a slip in `--option` is told from one of them. */
export const OTHER_SETTINGS: ReadonlySet<string> = new Set(
  `allow-dirty-locks allow-new-privileges allow-symlinked-store allow-unsafe-native-code-during-evaluation
  allowed-impure-host-deps allowed-users always-allow-substitutes auto-allocate-uids auto-optimise-store bash-prompt
  bash-prompt-prefix bash-prompt-suffix binary-cache-public-keys binary-caches build-dir build-hook
  build-hook-kill-timeout build-poll-interval build-users-group builders builders-use-substitutes
  commit-lock-file-summary compress-build-log cores darwin-log-sandbox-violations debugger-on-trace debugger-on-warn
  deprecated-features diff-hook download-buffer-size eval-attrset-update-layer-rhs-threshold eval-profile-file
  eval-profiler eval-profiler-frequency external-builders fallback filter-syscalls fsync-metadata fsync-store-paths
  gc-reserved-space hashed-mirrors http-connections http2 http3 id-count ignore-try ignored-acls impersonate-linux-26
  impure-env json-log-path keep-build-log keep-derivations keep-env-derivations keep-failed keep-going keep-outputs
  log-lines max-build-log-size max-free max-jobs max-silent-time max-substitution-jobs min-free min-free-check-interval
  nar-buffer-size narinfo-cache-meta-ttl narinfo-cache-negative-ttl narinfo-cache-positive-ttl
  nix-shell-always-looks-for-shell-nix nix-shell-shebang-arguments-relative-to-script platforms plugin-files
  post-build-hook pre-build-hook preallocate-contents print-missing require-drop-supplementary-groups require-sigs
  run-diff-hook sandbox sandbox-build-dir sandbox-dev-shm-size sandbox-fallback sandbox-paths secret-key-files start-id
  substitute substituters sync-before-registering system-features timeout trace-function-calls trusted-public-keys
  trusted-substituters trusted-users upgrade-nix-store-path-url use-case-hack use-cgroups use-sqlite-wal
  warn-large-path-threshold`.split(/\s+/),
);
