/** The {@code plan} command. It shows a forest as text, Mermaid or JSON, and writes it into a cube file. */
@NullMarked
package io.cubeforest.cli.plan;

import org.jspecify.annotations.NullMarked;
