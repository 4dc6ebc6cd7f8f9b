/** What every command needs of its process and its terminal: safe text, wording and signals. */
@NullMarked
package io.cubeforest.cli.terminal;

import org.jspecify.annotations.NullMarked;
