export interface StoredFile {
  readonly uri: string;
  readonly bytes: number;
  readonly modified: Date;
}

/** Files under one URI scheme. Folders are only prefixes, as in an object store. A local path counts as a URI. */
export interface Store {
  /** The file's bytes from `offset` on (empty past the end), or undefined when there is no such file. */
  read(uri: string, offset?: number): Promise<Uint8Array | undefined>;
  /** Creates or replaces a file and its folders. A reader sees the old content or the new, never a part. */
  write(uri: string, content: Uint8Array | string): Promise<void>;
  stat(uri: string): Promise<StoredFile | undefined>;
  /** Every file below a folder at any depth, sorted by URI. Empty when there is no such folder. */
  list(folder: string): Promise<StoredFile[]>;
  /** Removes a file, or a folder with all in it. Nothing to remove is no error. */
  remove(uri: string): Promise<void>;
}
