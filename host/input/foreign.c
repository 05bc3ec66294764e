#include "input/foreign.h"

#include <string.h>
#include <strings.h>

#include "input/rows.h"

ds_status refuse_foreign_bytes(const char *file, const char *bytes, size_t size, ds_error *error) {
    static const char *const marks[][2] = {
        {"PK\3\4", "a workbook or an archive; export it as CSV"},
        {"\xD0\xCF\x11\xE0", "a workbook or an archive; export it as CSV"},
        {"\x89HDF", "an HDF5 file, where text was expected"},
        {"\x93NUMPY", "NumPy's .npy format; write it with np.savetxt"},
        {"MATLAB 5.0", "a MATLAB .mat file; write it with writematrix"},
        {"MATLAB 7.3", "a MATLAB .mat file; write it with writematrix"},
        {"PAR1\x15", "a Parquet file; write it with pandas' to_csv"},
        {"ARROW1", "a Feather file; write it with pandas' to_csv"},
        {"\x80\2", "a Python pickle; write it as text"},
        {"\x80\3", "a Python pickle; write it as text"},
        {"\x80\4", "a Python pickle; write it as text"},
        {"\x80\5", "a Python pickle; write it as text"},
        {"BZh91AY", "packed with bzip2; unpack it, or use gzip"},
        {"\xFD\x37zXZ", "packed with xz; unpack it, or use gzip"},
        {"\x28\xB5\x2F\xFD", "packed with Zstandard; unpack it, or use gzip"},
        {"\xD4\xC3\xB2\xA1", "a packet capture; export the times of its packets as text"},
        {"SQLite format 3", "an SQLite database; export its table as CSV"},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (size >= strlen(marks[i][0]) && memcmp(bytes, marks[i][0], strlen(marks[i][0])) == 0)
            return REFUSE(error, IN_FILE(file), "this is %s", marks[i][1]);
    return DRIFTSWEEP_OK;
}

ds_status refuse_graph_format(const char *file, const char *format, const char *reader,
                              ds_error *error) {
    return REFUSE(error, IN_FILE(file),
                  "this is %s, which is not read; convert it with NetworkX: "
                  "nx.write_edgelist(nx.convert_node_labels_to_integers(nx.%s(PATH)), "
                  "\"links.txt\")",
                  format, reader);
}

/* In a pattern, a space stands for any white space or none, and '_' for one word or none. */
static bool starts_like(const char *text, const char *pattern) {
    for (; *pattern; pattern++) {
        if (*pattern == ' ')
            text += strspn(text, " \t\n");
        else if (*pattern == '_')
            text += strcspn(text, " \t\n{");
        else if (strncasecmp(text++, pattern, 1) != 0)
            return false;
    }
    return true;
}

static bool has_line_like(const char *text, const char *pattern) {
    enum { LINES = 12 };
    for (size_t line = 0; line < LINES && *text; line++, text = next_line(text))
        if (starts_like(text + strspn(text, " \t"), pattern))
            return true;
    return false;
}

ds_status refuse_foreign_table(const char *file, const char *text, ds_error *error) {
    static const char *const graphs[][3] = {
        {"graph [", "GML", "read_gml"},
        {"<graphml", "GraphML", "read_graphml"},
        {"<gexf", "GEXF", "read_gexf"},
        {"*vertices", "Pajek's format", "read_pajek"},
        {">>graph6<<", "graph6", "read_graph6"},
        {">>sparse6<<", "sparse6", "read_sparse6"},
        {"LEDA.GRAPH", "LEDA's format", "read_leda"},
        {"digraph _ {", "Graphviz's DOT", "nx_pydot.read_dot"},
        {"strict _ _ {", "Graphviz's DOT", "nx_pydot.read_dot"},
    };
    static const char *const others[][2] = {
        {"%%MatrixMarket", "Matrix Market; write it with np.savetxt(\"links.txt\", "
                           "scipy.io.mmread(PATH).toarray()), and give 'matrix: true'"},
        {"{ \"", "JSON; write its values as a table, with pandas' to_csv or nx.write_edgelist"},
        {"[ {", "JSON; write its values as a table, with pandas' to_csv or nx.write_edgelist"},
        {"[ [", "JSON or a printed array; write it as a table, with np.savetxt"},
        {"<?xml", "XML; export it as CSV"},
        {"<!doctype html", "a web page; download the raw file, or export it as CSV"},
        {"<table", "a web page; download the raw file, or export it as CSV"},
        {"\\begin{tabular}", "a LaTeX table; export it as CSV"},
        {"version https:", "a Git LFS pointer; fetch the file itself with `git lfs pull`"},
    };
    const char *start = text + strspn(text, " \t\n");
    for (size_t i = 0; i < COUNT_OF(graphs); i++)
        if (has_line_like(text, graphs[i][0]))
            return refuse_graph_format(file, graphs[i][1], graphs[i][2], error);
    if (starts_like(start, "graph _ {") && !starts_like(start, "graph _ {}") &&
        !starts_like(start, "graph _ {'"))
        return refuse_graph_format(file, "Graphviz's DOT", "nx_pydot.read_dot", error);
    if (strncmp(start, "c ", 2) == 0 || strncmp(start, "p ", 2) == 0)
        if (has_line_like(text, "p edge") || has_line_like(text, "p sp"))
            return REFUSE(error, IN_FILE(file),
                          "this is DIMACS, which is not read; keep only its 'e' or 'a' lines, and "
                          "give 'from: 2' and 'to: 3'");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (starts_like(start, others[i][0]))
            return REFUSE(error, IN_FILE(file), "this is %s", others[i][1]);
    return DRIFTSWEEP_OK;
}

ds_status refuse_foreign_program(const char *file, const char *text, ds_error *error) {
    static const char *const lp_starts[] = {"\\", "min", "max"};
    const char *start = text + strspn(text, " \t\n");
    for (size_t i = 0; i < COUNT_OF(lp_starts); i++)
        if (starts_like(start, lp_starts[i]))
            return REFUSE(error, IN_FILE(file),
                          "this is the LP format, which is not read; write it as MPS, with PuLP's "
                          "writeMPS or HiGHS's writeModel");
    return DRIFTSWEEP_OK;
}
