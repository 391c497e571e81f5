// One window through the system's SDL2, which is loaded when first used. native/windows.ts describes the functions.
// The declarations here follow SDL2's stable ABI, so that no headers are needed.
#include <dlfcn.h>

#include "bind.h"

namespace {

struct Rectangle {
  int x, y, width, height;
};

union Event {
  uint32_t type;
  struct {
    uint32_t type, time, window;
    uint8_t kind;
  } window;
  struct {
    uint32_t type, time, window, state;
    int32_t scancode, keycode;
    uint16_t modifiers;
  } key;
  // A motion has its position in the same place.
  struct {
    uint32_t type, time, window, mouse;
    uint8_t button, rest[3];
    int32_t x, y;
  } pointer;
  struct {
    uint32_t type, time, window, mouse;
    int32_t x, y;
  } wheel;
  uint64_t room[7];
};

enum : uint32_t { WINDOW_EVENT = 0x200, KEY_DOWN = 0x300, KEY_UP, MOTION = 0x400, BUTTON_DOWN, BUTTON_UP, WHEEL };
enum : uint8_t { EXPOSED = 3, SIZE_CHANGED = 6, CLOSE = 14 };
constexpr int ANYWHERE = 0x1FFF0000;
constexpr uint32_t FULLSCREEN_DESKTOP = 0x1001;

// In the order of `SDL_EVENTS`.
enum Kind { IS_CLOSE, IS_EXPOSE, IS_MOTION, IS_PRESS, IS_RELEASE, IS_WHEEL, IS_KEY_DOWN, IS_KEY_UP };

constexpr const char* LIBRARIES[] = {
#ifdef __APPLE__
    "libSDL2-2.0.0.dylib",
    "/opt/homebrew/lib/libSDL2-2.0.0.dylib",
    "/usr/local/lib/libSDL2-2.0.0.dylib",
    "/Library/Frameworks/SDL2.framework/SDL2",
#else
    "libSDL2-2.0.so.0",
#endif
};

void *library, *window, *cursor;

// Calls a function of the library, whose type is told by the arguments.
template <typename Result = void, typename... Args>
Result sdl(const char* name, Args... args) {
  return reinterpret_cast<Result (*)(Args...)>(dlsym(library, name))(args...);
}

std::string problem() { return sdl<const char*>("SDL_GetError"); }

Numbers sdlLoad() {
  for (const char* name : LIBRARIES)
    if (!library) library = dlopen(name, RTLD_LAZY | RTLD_LOCAL);
  if (!library) return {};
  uint8_t version[3];
  sdl("SDL_GetVersion", &version);
  return {version[0], version[1], version[2]};
}

std::string sdlOpen(std::string driver, std::string title, int rows, int columns) {
  // X11 takes pixels as they are, and OpenGL would only be a detour.
  sdl<int>("SDL_SetHint", "SDL_FRAMEBUFFER_ACCELERATION", driver == "x11" ? "0" : "1");
  sdl<int>("SDL_SetHint", "SDL_MOUSE_FOCUS_CLICKTHROUGH", "1");
  sdl<int>("SDL_SetHint", "SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR", "0");
  if (sdl<int>("SDL_VideoInit", driver.c_str()) < 0) return problem();
  window = sdl<void*>("SDL_CreateWindow", title.c_str(), ANYWHERE, ANYWHERE, columns, rows, uint32_t(0));
  if (!window) return problem();
  // Otherwise an input method may keep keys to itself.
  sdl("SDL_StopTextInput");
  return "";
}

void sdlClose() { sdl("SDL_VideoQuit"); }

Numbers sdlSize() {
  int columns = 0, rows = 0;
  sdl("SDL_GetWindowSize", window, &columns, &rows);
  return {rows, columns};
}

std::string sdlDraw(Bytes pixels, int rows, int columns, int y, int x) {
  void* screen = sdl<void*>("SDL_GetWindowSurface", window);
  if (!screen) return problem();
  void* picture = sdl<void*>("SDL_CreateRGBSurfaceFrom", pixels.data, columns, rows, 32, 4 * columns, 0xff0000u,
                             0xff00u, 0xffu, 0u);
  if (!picture) return problem();
  if (sdlSize() != Numbers{rows, columns}) sdl<int>("SDL_FillRect", screen, nullptr, 0u);
  Rectangle place{x, y, columns, rows};
  const bool isDrawn = sdl<int>("SDL_UpperBlit", picture, nullptr, screen, &place) == 0 &&
                       sdl<int>("SDL_UpdateWindowSurface", window) == 0;
  sdl("SDL_FreeSurface", picture);
  return isDrawn ? "" : problem();
}

void sdlResize(int rows, int columns) { sdl("SDL_SetWindowSize", window, columns, rows); }
void sdlMove(int y, int x) { sdl("SDL_SetWindowPosition", window, x, y); }
void sdlSetTitle(std::string title) { sdl("SDL_SetWindowTitle", window, title.c_str()); }
void sdlSetBorder(int hasBorder) { sdl("SDL_SetWindowBordered", window, hasBorder); }
void sdlSetFullscreen(int isFull) { sdl<int>("SDL_SetWindowFullscreen", window, isFull ? FULLSCREEN_DESKTOP : 0); }

void sdlSetCursor(int shape) {
  sdl<int>("SDL_ShowCursor", int(shape >= 0));
  void* made = shape < 0 ? nullptr : sdl<void*>("SDL_CreateSystemCursor", shape);
  if (!made) return;
  sdl("SDL_SetCursor", made);
  if (cursor) sdl("SDL_FreeCursor", cursor);
  cursor = made;
}

Numbers sdlPoll() {
  for (Event event; sdl<int>("SDL_PollEvent", &event);) switch (event.type) {
      case WINDOW_EVENT:
        if (event.window.kind == CLOSE) return {IS_CLOSE};
        if (event.window.kind == EXPOSED || event.window.kind == SIZE_CHANGED) return {IS_EXPOSE};
        break;
      case MOTION:
        return {IS_MOTION, event.pointer.y, event.pointer.x};
      case BUTTON_DOWN:
      case BUTTON_UP:
        return {event.type == BUTTON_DOWN ? IS_PRESS : IS_RELEASE, event.pointer.y, event.pointer.x,
                event.pointer.button};
      case WHEEL:
        return {IS_WHEEL, event.wheel.y};
      case KEY_DOWN:
      case KEY_UP:
        return {event.type == KEY_DOWN ? IS_KEY_DOWN : IS_KEY_UP, event.key.keycode, event.key.modifiers};
    }
  return {};
}

}  // namespace

void exportSdl(napi_env env, napi_value exports) {
  EXPORT(sdlLoad);
  EXPORT(sdlOpen);
  EXPORT(sdlClose);
  EXPORT(sdlSize);
  EXPORT(sdlDraw);
  EXPORT(sdlResize);
  EXPORT(sdlMove);
  EXPORT(sdlSetTitle);
  EXPORT(sdlSetBorder);
  EXPORT(sdlSetFullscreen);
  EXPORT(sdlSetCursor);
  EXPORT(sdlPoll);
}
