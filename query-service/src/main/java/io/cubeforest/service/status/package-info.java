/** What an operator is told about the data behind a server: its progress, its shards and its forest's size. */
@NullMarked
package io.cubeforest.service.status;

import org.jspecify.annotations.NullMarked;
