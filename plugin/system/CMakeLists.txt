tolsmith_library(system src/temporary_folder.cpp $<IF:$<BOOL:${WIN32}>,src/windows.cpp,src/posix.cpp>)
target_link_libraries(tolsmith_system PRIVATE Threads::Threads)
