/** The lines of records, each written as "LINE 10=0 20=0 …". */
const groups = (records) =>
  records.flatMap((record) => {
    const [type, ...pairs] = record.split(' ');
    return ['0', type, ...pairs.flatMap((pair) => pair.split('='))];
  });

const section = (name, records) => groups([`SECTION 2=${name}`, ...records, 'ENDSEC']);

/** A DXF file whose first entity is named on line 6. */
export function dxf(entities, { units = 4, blocks = [], layers = [] } = {}) {
  return [
    ...section('ENTITIES', entities),
    ...section(`HEADER 9=$INSUNITS 70=${units}`, []),
    ...section('TABLES', ['TABLE 2=LAYER', ...layers, 'ENDTAB']),
    ...section('BLOCKS', blocks),
    '0\nEOF\n',
  ].join('\n');
}

export const line = (x0, y0, x1, y1, more = '') => `LINE 10=${x0} 20=${y0} 11=${x1} 21=${y1} ${more}`.trim();
