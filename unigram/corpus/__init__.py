"""Running one job over any amount of input: sharing it out, and saving the results.

Start with `jobs.py`. A job prints its own result, so that workers do that too; this is why the
package stands above `display`.
"""

from unigram.corpus.jobs import AnalyzeJob, CheckJob, Job, Outcome, ParseJob, Runner, default_trees
from unigram.corpus.marking import marked, save
from unigram.corpus.output import FIRST_RELEASE, OutputFile
