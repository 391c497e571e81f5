// The two things that the addon needs and Node-API lacks. V8's functions for them are looked up by name at load,
// and none of its headers is included, so one binary loads on every Node, and does without any that has gone.
#pragma once
#include <node_api.h>

#include <cstddef>

using BlockDeleter = void (*)(void* block, size_t bytes, void* unused);

bool canWrapBlocks();

// An ArrayBuffer over the block. V8 calls `release`, on any thread, as soon as it has collected the buffer.
napi_value wrapBlock(void* block, size_t bytes, BlockDeleter release);

struct Isolate;

bool canTerminateExecution();
Isolate* currentIsolate();

// Unwinds the isolate's JavaScript, which cannot catch that. Any thread may call it.
void terminateExecution(Isolate* isolate);
void cancelTermination(Isolate* isolate);
