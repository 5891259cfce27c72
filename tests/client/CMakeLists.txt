denkai_test(client_read_test
  SOURCES read/csv_table_test.cpp read/job_file_test.cpp read/magnetics_test.cpp
          read/polarizations_test.cpp read/solids_test.cpp read/stl_test.cpp read/sweep_test.cpp
  LIBRARIES denkai_read)
denkai_test(client_write_test
  SOURCES write/phasors_test.cpp write/volume_test.cpp write/writers_test.cpp
  LIBRARIES denkai_write)
denkai_test(client_tables_test
  SOURCES read/scan_test.cpp read/table_files_test.cpp read/text_test.cpp
  LIBRARIES denkai_read denkai_test_scratch)
denkai_test(dxf_test
  SOURCES read/dxf_drafts.cpp read/dxf_healing_test.cpp read/dxf_spline_test.cpp read/dxf_test.cpp
  LIBRARIES denkai_read denkai_test_scratch)
