"""Every code of a notice, by topic. The reference page of the notices is made from these modules."""
