"""The wizards, in the order in which they are offered."""

from rfidtui.jobs.wizards.batch import BatchWizard
from rfidtui.jobs.wizards.default_read import DefaultReadWizard
from rfidtui.jobs.wizards.fixcode import FixcodeWizard
from rfidtui.jobs.wizards.password import PasswordWizard
from rfidtui.jobs.wizards.protection import ProtectionWizard
from rfidtui.jobs.wizards.setup import SetupWizard
from rfidtui.jobs.wizards.wizard import Wizard

WIZARDS: tuple[type[Wizard], ...] = (
    SetupWizard,
    PasswordWizard,
    DefaultReadWizard,
    ProtectionWizard,
    FixcodeWizard,
    BatchWizard,
)
