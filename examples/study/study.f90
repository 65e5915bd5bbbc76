! Usage: study_fortran examples/pentagons/histories results
program main_job
  use multimsm
  implicit none
  character(4096) :: input, folder
  type(mmsm_history) :: history
  type(mmsm_study) :: study
  type(mmsm_table) :: yields
  real(c_double), allocatable :: capsids(:)

  call get_command_argument(1, input)
  call get_command_argument(2, folder)
  call mmsm_track([input], history)
  call mmsm_study_create(study, history, target="n12", steps=4000_mmsm_index)
  call mmsm_study_save(study, trim(folder))
  call mmsm_study_table(study, yields, name="yields")
  capsids = yields%reals("n12")
  print '(es24.17)', capsids(size(capsids))
end program
