"""Prints the milliseconds that a fragment shader takes for a 1080p frame on Mesa's llvmpipe, and saves the last frame.

Usage: glsl.py BODY FIRST_FRAME END_FRAME OUT.npy
The body sets `colour` from u, v and the frame's number n. Reading the picture back is not timed.
"""
import os
import sys
import time

os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless", LIBGL_ALWAYS_SOFTWARE="1", MESA_SHADER_CACHE_DISABLE="true")
import ctypes

import numpy as np
from OpenGL import EGL, GL
from OpenGL.GL import shaders

ROWS, COLUMNS = 1080, 1920
body, first, end, out = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]

display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
EGL.eglInitialize(display, None, None)
EGL.eglBindAPI(EGL.EGL_OPENGL_API)
config, count = EGL.EGLConfig(), EGL.EGLint()
wanted = [EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT, EGL.EGL_NONE]
EGL.eglChooseConfig(display, (EGL.EGLint * len(wanted))(*wanted), ctypes.pointer(config), 1, ctypes.pointer(count))
context = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None)
EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context)
assert b"llvmpipe" in GL.glGetString(GL.GL_RENDERER)

GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, GL.glGenFramebuffers(1))
target = GL.glGenRenderbuffers(1)
GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, target)
GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, GL.GL_RGBA8, COLUMNS, ROWS)
GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_RENDERBUFFER, target)
GL.glViewport(0, 0, COLUMNS, ROWS)

# One triangle that covers the frame.
VERTEX = "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"
FRAGMENT = f"""#version 330
uniform float n;
out vec4 pixel;
void main() {{
  float u = (gl_FragCoord.x - {COLUMNS / 2}) / {ROWS}.0, v = (gl_FragCoord.y - {ROWS / 2}) / {ROWS}.0;
  vec3 colour;
  {body}
  pixel = vec4(colour, 1);
}}"""
program = shaders.compileProgram(
    shaders.compileShader(VERTEX, GL.GL_VERTEX_SHADER), shaders.compileShader(FRAGMENT, GL.GL_FRAGMENT_SHADER)
)
GL.glUseProgram(program)


def draw(n):
    GL.glUniform1f(GL.glGetUniformLocation(program, "n"), n)
    GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)
    GL.glFinish()


draw(0)
began = time.perf_counter()
for n in range(first, end):
    draw(n)
print((time.perf_counter() - began) * 1000 / (end - first))
pixels = GL.glReadPixels(0, 0, COLUMNS, ROWS, GL.GL_RGB, GL.GL_UNSIGNED_BYTE)
np.save(out, np.frombuffer(pixels, np.uint8).reshape(ROWS, COLUMNS, 3))
