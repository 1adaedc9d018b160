const VERTEX_SHADER = `#version 300 es
uniform mat4 clipFromQuad;
out vec2 place;
void main() {
  place = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = clipFromQuad * vec4(2.0 * place.x - 1.0, 1.0 - 2.0 * place.y, 0.0, 1.0);
  // Nothing is tested for depth, and a quad must not be lost to the near or the far plane.
  gl_Position.z = 0.0;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D picture;
uniform vec4 part;
uniform bool hasOpacityBelow;
in vec2 place;
out vec4 colour;
void main() {
  vec2 margin = 0.5 / vec2(textureSize(picture, 0));
  vec2 at = part.xy + clamp(place * part.zw, margin, part.zw - margin);
  colour = texture(picture, at);
  if (!hasOpacityBelow) return;
  // JPEG leaves a faint haze round bright edges.
  colour.a = texture(picture, at + vec2(0.0, 0.5)).g;
  colour *= step(0.012, colour.a);
}`;

/** @typedef {{left: number, width: number, hasOpacityBelow: boolean}} Part In shares of the picture. */

/** Draws pictures on rectangles in the room. */
export class Painter {
  #program;

  constructor() {
    const gl = document
      .createElement("canvas")
      .getContext("webgl2", { xrCompatible: true, antialias: false, depth: false });
    if (!gl) throw new Error("the browser has no WebGL 2");
    this.gl = gl;
    this.#program = gl.createProgram();
    for (const [kind, source] of /** @type {const} */ ([
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.#program, shader);
    }
    gl.linkProgram(this.#program);
    if (!gl.getProgramParameter(this.#program, gl.LINK_STATUS)) throw new Error("a shader does not compile");
    gl.useProgram(this.#program);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
  }

  /**
   * @param {TexImageSource} picture
   * @param {WebGLTexture} texture
   */
  load(picture, texture = this.gl.createTexture()) {
    const gl = this.gl;
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, picture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    return texture;
  }

  /**
   * @param {WebGLTexture} texture
   * @param {DOMMatrix} clipFromQuad A quad reaches from -1 to 1, with y up.
   * @param {Part} part
   */
  draw(texture, clipFromQuad, part = { left: 0, width: 1, hasOpacityBelow: false }) {
    const gl = this.gl;
    const uniform = (/** @type {string} */ name) => gl.getUniformLocation(this.#program, name);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.uniformMatrix4fv(uniform("clipFromQuad"), false, clipFromQuad.toFloat32Array());
    gl.uniform4f(uniform("part"), part.left, 0, part.width, part.hasOpacityBelow ? 0.5 : 1);
    gl.uniform1i(uniform("hasOpacityBelow"), Number(part.hasOpacityBelow));
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }
}
