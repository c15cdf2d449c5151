// The delegate interface: every type that a hook is given or returns.
export type {
  BuildContext,
  Reference,
  ReferenceOptions,
} from "./build_context.ts";
export type {
  Bundle,
  BundleInput,
  FinishedBundle,
  FinishedFile,
} from "./bundle.ts";
export type { Delegate, Linker } from "./delegate.ts";
export type { HookContext } from "./hook_context.ts";
export type {
  BaseLinkContext,
  GroupContext,
  GroupFile,
  LinkContext,
} from "./link_context.ts";
export type { GraphContext, Module, ScriptScope } from "./module.ts";
export type { PlanContext, Survey } from "./plan_context.ts";
export type {
  ImportRule,
  ImportRuleContext,
  ParseRule,
  ReferenceRule,
  ReferenceRuleContext,
  Replacement,
  RuleContext,
} from "./rules.ts";
export type { ScanContext } from "./scan_context.ts";
export type { CompileStep, Step, StepContext, StepResult } from "./steps.ts";

// Those that the rest of Darkroom shares.
export type { Body, DeferredMap, OnDisk } from "../../assets/body.ts";
export type {
  BrowserImport,
  Companion,
  Loadable,
  Loading,
} from "../../assets/loading.ts";
export type { ReferenceFormat } from "../../assets/reference_urls.ts";
export type { Awaitable } from "../../async.ts";
export type { LibraryName } from "../../libraries.ts";
export type { BuildOptions, ProjectOptions } from "../../options.ts";
export type { FolderEntry } from "../../platform/files.ts";
export type { CompilerOptions } from "../../resolver/config/compiler_options.ts";
export type {
  EnclosingPackage,
  Package,
} from "../../resolver/packages/package_files.ts";
export type {
  ImportKind,
  ImportRequest,
  Resolution,
  ResolvedFile,
  Unresolved,
} from "../../resolver/resolution.ts";
export type { LayeredFile } from "../../sources/layers.ts";
export type { Bytes } from "../../text/bytes.ts";
export type {
  Code,
  Edit,
  Original,
  Part,
  Position,
  PositionVisitor,
  Range,
} from "../../text/code.ts";
export type { SourceMap } from "../../text/source_map.ts";
