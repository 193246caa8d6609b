import { Builder, ByteBuffer } from 'flatbuffers';

// Numbers and field positions are those of TensorFlow Lite's schema.fbs, version 3.
const OPERATORS = {
  concatenate: { code: 2, optionsType: 10 },
  convolve: { code: 3, optionsType: 1 },
  maxPool: { code: 17, optionsType: 5 },
  reshape: { code: 22, optionsType: 0 },
  pad: { code: 34, optionsType: 0 },
  maximum: { code: 55, optionsType: 0 },
  slice: { code: 65, optionsType: 0 },
  leakyRelu: { code: 98, optionsType: 75 },
};
type OperatorName = keyof typeof OPERATORS;
const OPERATOR_NAMES = Object.keys(OPERATORS) as OperatorName[];
const INT32_TYPE = 2;

/** A table's field: a 32-bit integer, or one of the other types that the schema uses. */
type Field = number | { byte: number } | { float: number } | { offset: number } | undefined;

export interface Tensor {
  index: number;
  shape: number[];
}

export interface Convolution {
  /** Output channels, height, width, input channels. */
  shape: number[];
  weights: Float32Array;
  bias: Float32Array;
}

/** The weights of a TensorFlow Lite file's convolutions, in the order in which they run. */
export function readConvolutions(file: Uint8Array): Convolution[] {
  const bytes = new ByteBuffer(file);
  const fieldAt = (table: number, field: number): number => bytes.__offset(table, 4 + 2 * field);
  const positions = (table: number, field: number): number[] => {
    const at = table + fieldAt(table, field);
    return Array.from({ length: bytes.__vector_len(at) }, (_, i) => bytes.__vector(at) + 4 * i);
  };
  const tables = (table: number, field: number): number[] =>
    positions(table, field).map((at) => bytes.__indirect(at));
  const integers = (table: number, field: number): number[] =>
    positions(table, field).map((at) => bytes.readInt32(at));

  const model = bytes.__indirect(0);
  const [graph] = tables(model, 2);
  const buffers = tables(model, 4);
  const tensors = tables(graph, 0);
  const floatsOf = (tensor: number): Float32Array => {
    const buffer = buffers[bytes.readUint32(tensor + fieldAt(tensor, 2))];
    const at = buffer + fieldAt(buffer, 0);
    const start = bytes.__vector(at);
    return new Float32Array(new Uint8Array(file.subarray(start, start + bytes.__vector_len(at))).buffer);
  };
  const isConvolution = (operator: number): boolean =>
    fieldAt(operator, 3) !== 0 &&
    bytes.readUint8(operator + fieldAt(operator, 3)) === OPERATORS.convolve.optionsType;
  return tables(graph, 3)
    .filter(isConvolution)
    .map((operator) => {
      const [, weights, bias] = integers(operator, 1).map((index) => tensors[index]);
      return { shape: integers(weights, 0), weights: floatsOf(weights), bias: floatsOf(bias) };
    });
}

/** Writes a TensorFlow Lite file with one input and one output. */
export class GraphWriter {
  private readonly builder = new Builder();
  private readonly tensors: number[] = [];
  private readonly operators: number[] = [];
  /** The first buffer is the empty one, which all computed tensors name. */
  private readonly buffers = [this.table([])];

  tensor(shape: number[], data?: Float32Array | Int32Array): Tensor {
    if (data) this.buffers.push(this.table([this.byteVector(data)]));
    const index = this.tensors.length;
    this.tensors.push(
      this.table([
        this.integerVector(shape),
        { byte: data instanceof Int32Array ? INT32_TYPE : 0 },
        data ? this.buffers.length - 1 : 0,
        { offset: this.builder.createString(`t${index}`) },
      ]),
    );
    return { index, shape };
  }

  integers(values: number[], shape = [values.length]): Tensor {
    return this.tensor(shape, Int32Array.from(values));
  }

  /** Adds an operator, and gives its result. `options` are the fields of its options table. */
  apply(name: OperatorName, inputs: Tensor[], resultShape: number[], options?: Field[]): Tensor {
    const result = this.tensor(resultShape);
    this.operators.push(
      this.table([
        OPERATOR_NAMES.indexOf(name),
        this.integerVector(inputs.map(({ index }) => index)),
        this.integerVector([result.index]),
        { byte: OPERATORS[name].optionsType },
        options && { offset: this.table(options) },
      ]),
    );
    return result;
  }

  finish(input: Tensor, output: Tensor): Uint8Array {
    const codes = Object.values(OPERATORS).map(({ code }) =>
      this.table([{ byte: code }, undefined, 1, code]),
    );
    const graph = this.table([
      this.tableVector(this.tensors),
      this.integerVector([input.index]),
      this.integerVector([output.index]),
      this.tableVector(this.operators),
    ]);
    const fields = [3, this.tableVector(codes), this.tableVector([graph]), undefined];
    this.builder.finish(this.table([...fields, this.tableVector(this.buffers)]), 'TFL3');
    return this.builder.asUint8Array();
  }

  private table(fields: Field[]): number {
    const { builder } = this;
    builder.startObject(fields.length);
    fields.forEach((field, position) => {
      if (field === undefined) return;
      if (typeof field === 'number') builder.addFieldInt32(position, field, 0);
      else if ('byte' in field) builder.addFieldInt8(position, field.byte, 0);
      else if ('float' in field) builder.addFieldFloat32(position, field.float, 0);
      else builder.addFieldOffset(position, field.offset, 0);
    });
    return builder.endObject();
  }

  private integerVector(values: number[]): Field {
    this.builder.startVector(4, values.length, 4);
    for (const value of values.toReversed()) this.builder.addInt32(value);
    return { offset: this.builder.endVector() };
  }

  private tableVector(tables: number[]): Field {
    this.builder.startVector(4, tables.length, 4);
    for (const table of tables.toReversed()) this.builder.addOffset(table);
    return { offset: this.builder.endVector() };
  }

  private byteVector(data: Float32Array | Int32Array): Field {
    const words = new Int32Array(data.buffer, data.byteOffset, data.length);
    this.builder.startVector(1, data.byteLength, 16);
    for (let i = words.length - 1; i >= 0; i--) this.builder.writeInt32(words[i]);
    return { offset: this.builder.endVector() };
  }
}
